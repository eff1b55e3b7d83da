"""The processes that do the long work for the dashboard. Nothing here imports Streamlit."""
