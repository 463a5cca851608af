# `args` names the documents, or the folders that hold them.
- id: texham-check
  name: texham's results are up to date
  entry: texham --check
  args: [.]
  language: python
  files: \.(tex|sty|cls|csv|json)$|(^|/)texham-out/
  pass_filenames: false

- id: texham
  name: bring texham's results up to date
  entry: texham
  args: [.]
  language: python
  files: \.(tex|sty|cls|csv|json)$|(^|/)texham-out/
  pass_filenames: false
