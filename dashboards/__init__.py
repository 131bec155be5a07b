"""Streamlit pages, their figures and the PDF report. Internal: the public API is `soilshell`."""
