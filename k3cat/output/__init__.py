"""Objects as text and pictures: tables, CSV, JSON, code for other systems, HTML and figures."""
