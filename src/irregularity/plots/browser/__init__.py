"""The JavaScript that draws figures in a browser, and the code that displays them."""
