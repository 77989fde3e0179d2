"""The command line. `commands.py` lists the commands, and each topic has a module or a folder."""
