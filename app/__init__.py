"""What people and programs talk to: the HTTP routes, the web page and the command line."""
