# Cyclones in 35 members of the CESM1 Large Ensemble (Zarzycki 2018), 1990-2005. docs/reference/data.md has the limits.
# cesm_past and cesm_future share their other settings, so that `stormtail compare` can set them side by side.
study: cesm_past
tracks:
  source: cesm_past
reading:
  calendar: noleap
# No track begins from May to September.
period: {start: 1990, end: 2005, months: [10, 11, 12, 1, 2, 3, 4]}
indices: []
# Tracks had to cross 25-65N, 100-50W, so the sites lie there.
domain: {west: -100, east: 20, south: 30, north: 80}
grid: {columns: 12, rows: 10}
sites:
  - {name: New York, lon: -74.0, lat: 40.7}
  - {name: Halifax, lon: -63.6, lat: 44.6}
  - {name: St John's, lon: -52.7, lat: 47.6}
sweep:
  grids: [[4, 4], [6, 5], [9, 7], [12, 10], [15, 12]]
