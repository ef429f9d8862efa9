"""What lets one debugger follow an extractor into its UDFs, and show its frames."""
