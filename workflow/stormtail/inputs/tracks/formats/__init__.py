"""One module per track format; `registry` lists them."""
