"""Turns a log of searches and clicks into labelled query-document rows."""
