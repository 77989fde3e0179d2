"""The commands for the lattices of a catalogue."""
