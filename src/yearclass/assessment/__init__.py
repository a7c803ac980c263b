"""The pipeline from a survey to estimates, their draws and compared regulations."""
