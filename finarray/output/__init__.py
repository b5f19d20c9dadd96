"""Result files, pictures and the report. The only code that calls PyVista."""
