# The Koblenz collection; `title` is its name for a network.
kind: named
url: http://konect.cc/files/download.tsv.${.title}.tar.bz2
file: konect/download.tsv.${.title}.tar.bz2
licence: none stated
citation: 'Kunegis, "KONECT: the Koblenz network collection", 2013'
format: konect
member: ${.title}/out.${.title}
