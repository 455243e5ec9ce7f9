"""Who the students in a folder are, and which file is each one's interpreter."""
