"""Users, roles, logins, tokens, the laboratory's profile and its numbering."""
