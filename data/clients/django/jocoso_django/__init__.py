"""Signs a Django site's users in through Jocoso, behind the proxy that `jocoso proxy` sets up."""
