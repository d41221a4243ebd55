"""Requirements in and out as ReqIF."""
