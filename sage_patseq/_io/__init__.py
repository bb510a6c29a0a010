"""Files and pictures. These modules take plain data, and know nothing of the Sage objects."""
