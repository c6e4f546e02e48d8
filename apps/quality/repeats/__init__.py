"""Having one test in every so many repeated, blind."""
