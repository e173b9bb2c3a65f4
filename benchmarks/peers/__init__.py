"""The other tools that ragsnet is measured against."""
