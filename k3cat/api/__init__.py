"""The Python interface: the class Catalog, the functions, and the list of public names."""
