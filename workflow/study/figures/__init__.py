"""The figures. A module has `items`, which gives each one's number, caption, inputs and drawing function."""
