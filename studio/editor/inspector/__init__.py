"""The inspector, which shows the settings of whatever is selected."""
