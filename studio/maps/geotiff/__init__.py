"""Maps that come as one GeoTIFF. Only `file.py` and `placing.py` import rasterio, which is optional."""
