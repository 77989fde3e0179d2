"""Jobs, which make rows and can be stopped and resumed."""
