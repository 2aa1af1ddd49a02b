%if apa
% The entry types. Every entry has the form "Author. (Date). Title. Source. Link".

FUNCTION {say.sentence} { say sentence break }

% ( title details -- ) If there is no author, the title takes that place.
FUNCTION {say.heading}
{ swap$ "title" expected swap$ * " " drop.prefix
  creators duplicate$ given?
    { say.sentence date say.sentence say.sentence }
    { pop$ say.sentence date say.sentence }
  if$
}

% A note is shown only where nothing else tells the reader how to get the work.
FUNCTION {say.publishers}
{ presented.at publishers otherwise
  duplicate$ say.sentence
  empty$ note or.nothing "\url" starts.with? either note given? both
    { main.link empty$ note purify$ lower.case version.in.note purify$ lower.case = not both
        { note say.sentence }
        'skip$
      if$
    }
    'skip$
  if$
}

% ( details description -- ) A work that stands alone: "Title (details) [description]. Publisher."
FUNCTION {say.whole.work}
{ in.brackets swap$ in.parentheses swap$ *
  title apa.sentence.case italic swap$ say.heading
  say.publishers
}

FUNCTION {say.part.heading} { title apa.sentence.case "" say.heading }

FUNCTION {misc} { book.details type capitalised say.whole.work }

FUNCTION {article}
{ part?
    { say.part.heading
      journal given? { journal in.periodical } { <in> parent.citation * } if$ say.sentence
    }
    { journal "journal" expected pop$ misc }
  if$
}

FUNCTION {book}        { book.details "" say.whole.work }
FUNCTION {proceedings} { book }
FUNCTION {manual}      { book }

FUNCTION {incollection}
{ say.part.heading
  in.book "booktitle" expected say.sentence
  publishers say.sentence
}

FUNCTION {inbook} { part? 'incollection 'book if$ }

% Proceedings without editors are treated as a journal.
FUNCTION {inproceedings}
{ editor empty$ booktitle given? both
    { say.part.heading booktitle in.periodical say.sentence }
    'incollection
  if$
}

FUNCTION {conference} { inproceedings }

% ( kind -- ) The school is in the brackets if the thesis is online, and else it is the source.
FUNCTION {say.thesis}
{ type capitalised swap$ otherwise
  school institution otherwise "school" expected pop$
  main.link given?
    { school institution otherwise ", " joined in.brackets
      title apa.sentence.case italic swap$ say.heading
      publisher say.sentence
    }
    { "" swap$ say.whole.work }
  if$
}

FUNCTION {mastersthesis} { <masters.thesis> say.thesis }
FUNCTION {phdthesis}     { <phd.thesis> say.thesis }

% ( kind -- ) "(Working Paper No. 7)", or without a number "[Working Paper]".
FUNCTION {say.numbered.work}
{ number given?
    { which.number " " joined series "; " joined book.details "; " joined "" }
    { series book.details "; " joined swap$ }
  if$
  say.whole.work
}

FUNCTION {techreport} { type capitalised say.numbered.work }
FUNCTION {patent}     { type <apa.patent> otherwise say.numbered.work }

FUNCTION {software} { book.details type <apa.software> otherwise say.whole.work }
FUNCTION {dataset}  { book.details type <data.set> otherwise say.whole.work }

FUNCTION {booklet}      { misc }
FUNCTION {unpublished}  { misc }
FUNCTION {online}       { misc }
FUNCTION {electronic}   { misc }
FUNCTION {www}          { misc }
FUNCTION {default.type} { misc }

% No full stop follows a link, or the note on the original work.
FUNCTION {say.links}
{ pubstate given? { publication.state say.sentence } 'skip$ if$
  main.link original.year <apa.original> "(" ")" wrap " " joined
  duplicate$ given? { say "" 'full.stop := } 'pop$ if$
}
%end
