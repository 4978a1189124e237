"""The page of a campaign: all the studies of one material."""
