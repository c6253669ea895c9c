"""Prefect flows over the steps. Nothing outside this package imports Prefect."""
