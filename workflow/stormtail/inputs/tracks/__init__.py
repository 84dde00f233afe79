"""From track files to one nadir per storm."""
