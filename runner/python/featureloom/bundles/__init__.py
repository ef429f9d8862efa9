"""A trained model as a folder that scores in any Spark job: writing one, and `featureloom.load`."""
