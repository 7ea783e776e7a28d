"""One document model, and its renderers: terminal, PDF, DOCX, HTML and XLSX."""
