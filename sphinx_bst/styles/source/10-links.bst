%if web
% Links: the URL, the e-print, the PubMed number and the DOI.

% Whether the last result of unescape contains a space.
INTEGERS { has.space }

% ( field -- url ) Remove the backslashes and braces with which exporters escape a URL for TeX.
FUNCTION {unescape}
{ or.nothing "\url" drop.prefix scan
  #0 'has.space :=
  ""
  'next.char?
    { char " " = { #1 'has.space := } 'skip$ if$
      char "\" = 'skip$ { char "{" = 'skip$ { char "}" = 'skip$ { char * } if$ } if$ } if$
    }
  while$
}

FUNCTION {drop.scheme} { "https://" drop.prefix "http://" drop.prefix "www." drop.prefix }
FUNCTION {url?}        { duplicate$ drop.scheme = not }

% ( identifier -- text ) Encode it for the first argument of \href, with or without hyperref.
FUNCTION {as.target}
{ scan
  ""
  'next.char?
    { char
      char "%" = { pop$ "\%25" } 'skip$ if$
      char "#" = { pop$ "\%23" } 'skip$ if$
      char "?" = { pop$ "\%3F" } 'skip$ if$
      char "<" = { pop$ "\%3C" } 'skip$ if$
      char ">" = { pop$ "\%3E" } 'skip$ if$
      char "^" = { pop$ "\%5E" } 'skip$ if$
      char " " = { pop$ "\%20" } 'skip$ if$
      *
    }
  while$
}

% ( text -- text ) TeX code that prints the text as it is, and may break the line after a slash.
FUNCTION {as.text}
{ or.nothing scan
  ""
  'next.char? { escaped.char * char "/" = { "\allowbreak{}" * } 'skip$ if$ } while$
}

STRINGS { resolver identifier caption }

% ( identifier resolver caption -- link )
FUNCTION {make.link}
{ 'caption := 'resolver := 'identifier :=
  identifier given?
    { "\href{" resolver * identifier as.target * "}{" * caption * identifier as.text * "}" * }
    { "" }
  if$
}

% ( digit -- value )
FUNCTION {hex.value} { lower.case chr.to.int$ duplicate$ #96 > { #87 } { #48 } if$ - }
FUNCTION {twice}     { duplicate$ + }

% Whether char starts the code of a punctuation mark, such as %2F.
FUNCTION {percent.code?}
{ char "%" =
    { #1 peek "2" = #1 peek "3" = either #1 peek "5" = either #2 peek given? both }
    { #0 }
  if$
}

% ( url -- text )
FUNCTION {decode}
{ scan
  ""
  'next.char?
    { percent.code?
        { #1 peek hex.value twice twice twice twice #2 peek hex.value + int.to.chr$
          cursor #2 + 'cursor :=
        }
        'char
      if$
      *
    }
  while$
}

% ( text -- doi ) Remove a prefix such as "doi:" or "https://doi.org/".
FUNCTION {bare.doi}
{ duplicate$ url? { drop.scheme decode } 'skip$ if$
  "dx." drop.prefix "doi.org/" drop.prefix "doi:" drop.prefix "DOI:" drop.prefix " " drop.prefix
}

STRINGS { this.doi this.eprint this.url }
INTEGERS { url.has.space }

FUNCTION {pubmed.link} { "https://pubmed.ncbi.nlm.nih.gov/" "PMID:" make.link }
FUNCTION {eprint.archive}     { archiveprefix eprinttype otherwise }

% An e-print without an archive is from arXiv if it looks like 2301.01234 or hep-th/9901001.
FUNCTION {arxiv?}
{ eprint.archive given?
    { eprint.archive purify$ lower.case "arxiv" = }
    { this.eprint #5 #1 substring$ "." = this.eprint #-8 #1 substring$ "/" = either }
  if$
}

FUNCTION {eprint.link}
{ arxiv?
    { this.eprint "https://arxiv.org/abs/" "arXiv:" make.link
      primaryclass eprintclass otherwise " [" "]" wrap *
    }
    { eprint.archive lower.case "pubmed" =
        { this.eprint pubmed.link }
        { this.eprint as.text eprint.archive as.text ":" suffixed prefixed }
      if$
    }
  if$
}

% Whether the entry already has another link to the same place.
FUNCTION {url.repeats?}
{ this.doi given? { this.url bare.doi lower.case this.doi lower.case = } { #0 } if$
  this.url drop.scheme "arxiv.org/abs/" this.eprint * = arxiv? both either
  this.url "\url{" "}" wrap
  duplicate$ howpublished or.nothing = swap$ note or.nothing = either either
}

% ( offset -- flag ) Whether another URL starts at that distance after char.
FUNCTION {url.ahead?} { cursor + this.url swap$ #8 substring$ url? }

% Whether the URL starts with a host, as in example.org/a. A browser would read that as a path.
FUNCTION {scheme.missing?}
{ this.url scan
  #0
  { next.char? char "/" = char ":" = either not both }
    { char "." = #-1 peek "." = not both cursor #1 > both either }
  while$
  char "/" = both this.url "www." starts.with? either
}

% The field may contain several URLs. A space that does not separate two is part of the URL.
FUNCTION {separate.urls}
{ this.url scan
  ""
  'next.char?
    { char
      char " " = { pop$ #1 url.ahead? { "}, \url{" } { "%20" } if$ } 'skip$ if$
      char ";" = char "," = either
        { #1 peek " " = #2 url.ahead? both { pop$ "" } 'skip$ if$ }
        'skip$
      if$
      *
    }
  while$
}

FUNCTION {url.links}
{ scheme.missing? { "\url{https://" } { "\url{" } if$
  url.has.space 'separate.urls 'this.url if$ * "}" *
}

FUNCTION {read.links}
{ doi unescape bare.doi 'this.doi :=
  url unescape 'this.url := has.space 'url.has.space :=
  eprint unescape "arXiv:" drop.prefix "arxiv:" drop.prefix 'this.eprint :=
  % Some publishers put the URL of their PDF in the eprint field.
  this.eprint url?
    { this.url this.doi otherwise given?
        'skip$
        { this.eprint 'this.url := has.space 'url.has.space := }
      if$
      "" 'this.eprint :=
    }
    'skip$
  if$
}
%if links

% ( field name -- text ) A space and a link such as "[pdf]", or "" if the field is empty.
FUNCTION {named.link}
{ as.text 'caption := unescape 'this.url :=
  this.url given?
    { scheme.missing? { " [\href{https://" } { " [\href{" } if$
      this.url scan
      'next.char?
        { char "%" = char "#" = either { "\" * } 'skip$ if$
          char " " = { "\%20" } 'char if$ *
        }
      while$
      "}{" * caption * "}]" *
    }
    { "" }
  if$
}

% These follow the entry's last full stop.
FUNCTION {named.links}
{ ""
  <named.links>
}
%end
%if not apa

FUNCTION {say.isbn}
{ book? "incollection" is? either "proceedings" is? either "booklet" is? either "manual" is? either
    { isbn or.nothing "ISBN " drop.prefix "ISBN " prefixed say.block }
    'skip$
  if$
}

FUNCTION {say.links}
{ say.isbn
  read.links
  block break
  this.url given? { url.repeats? not } { #0 } if$
    { url.links urldate <accessed> " (" ")" wrap * say }
    { howpublished or.nothing "\url" starts.with? { urldate <Accessed> say } 'skip$ if$ }
  if$
  this.eprint given? { eprint.link say } 'skip$ if$
  pubmed unescape pubmed.link say
  this.doi "https://doi.org/" "doi:" make.link say
}
%end
%end
