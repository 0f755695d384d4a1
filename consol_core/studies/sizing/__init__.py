"""The cheapest drain spacing, surcharge or removal date that keeps a zone within a limit after handover."""
