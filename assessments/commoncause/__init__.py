"""Common cause analyses: zonal safety, particular risks and common modes."""
