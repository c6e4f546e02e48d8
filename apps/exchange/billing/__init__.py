"""How far each project's work has been billed. The invoices themselves are made elsewhere."""
