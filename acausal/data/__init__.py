"""Users' files: tables, parameters and values with units, and results that are kept."""
