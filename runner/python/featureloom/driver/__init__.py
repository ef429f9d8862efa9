"""The long-lived process that the runner talks to. It knows nothing of what the requests mean."""
