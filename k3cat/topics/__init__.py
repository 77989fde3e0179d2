"""The kinds of mathematical object, a folder for each."""
