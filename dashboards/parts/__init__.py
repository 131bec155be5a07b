"""What the pages share: the visit and its cache, headings, markup and widgets."""
