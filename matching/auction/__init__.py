"""Call auctions (集中竞价), and the up/down pre-listing."""
