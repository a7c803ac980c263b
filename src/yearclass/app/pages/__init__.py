"""The pages of the app. Each turns the workspace into its controls and its results."""
