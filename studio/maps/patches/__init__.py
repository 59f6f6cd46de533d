"""What tiles and GeoTIFFs share: a patch of map is read for each need, and the patches are blended."""
