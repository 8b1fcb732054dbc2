"""What drives the native plan search, which knows weights, link prices, the bill and quotas."""
