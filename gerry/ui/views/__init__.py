"""One module a page. The scripts in pages/ only call them."""
