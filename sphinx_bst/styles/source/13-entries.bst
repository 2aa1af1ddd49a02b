%if not apa
% The entry types. Each writes its phrases. write.entry adds the label and the links.

% ( names fields -- )
%if web
% An entry with a key field or an institution needs no author.
FUNCTION {say.names} { key institution otherwise given? 'pop$ 'required if$ say.block }
%else
FUNCTION {say.names} { required say.block }
%end

FUNCTION {say.authors} { authors "author" say.names }
FUNCTION {say.date}    { date "year" expected say }
FUNCTION {say.note}    { note say.block }

FUNCTION {say.heading}
{ say.authors
  plain.title "title" required say.block
}

FUNCTION {article}
{ say.heading
  child?
    { in.parent.journal say page.numbers say }
    { journal italic "journal" expected say place.in.journal say say.date }
  if$
  say.note
}

% Books, and parts of them.

FUNCTION {say.book.heading}
{ author given? editor given? both child? not both
    "can't use both author and editor fields in " conflict.if
  author given? 'authors 'editors if$ "author and editor" say.names
  italic.title "title" required say
}

FUNCTION {say.imprint}
{ sentence break
  publisher "publisher" expected say
  address say
}

FUNCTION {say.book.details}
{ block break
  child?
    { in.parent.series say }
    { number.in.series say say.imprint }
  if$
  which.edition say
  say.date
  say.note
}

FUNCTION {book}
{ say.book.heading
  child? 'skip$ { volume.of.series say } if$
  say.book.details
}

FUNCTION {inbook}
{ say.book.heading
  child? 'skip$ { volume.of.series say } if$
  chapter.and.pages "chapter and pages" customary say
%if web
  booktitle given? booktitle or.nothing title or.nothing = not both child? not both
    { block break in.book say }
    'skip$
  if$
%end
  say.book.details
}

FUNCTION {say.series} { volume.of.series say number.in.series say }

FUNCTION {incollection}
{ say.heading
  child?
    { in.parent.book say chapter.and.pages say }
    { in.book "booktitle" expected say
      say.series
      chapter.and.pages say
      sentence break
      publisher "publisher" customary say
      address say
      which.edition say
      say.date
    }
  if$
  say.note
}

% Conferences.

% ( organization -- ) If there is an address, the date is that of the meeting and follows it.
FUNCTION {say.meeting}
{ address given? { address say say.date } 'skip$ if$
  duplicate$ publisher otherwise given? sentence break.if
  say
  publisher say
  address given? 'skip$ 'say.date if$
}

FUNCTION {inproceedings}
{ say.heading
  child?
    { in.parent.book say page.numbers say }
    { in.book "booktitle" expected say
      say.series
      page.numbers say
      organization say.meeting
    }
  if$
  say.note
}

FUNCTION {conference} { inproceedings }

FUNCTION {proceedings}
{ editors organization otherwise say.block
  italic.title "title" required say
  say.series
  editor given? 'organization { "" } if$ say.meeting
  say.note
}

% Theses and reports.

% ( title kind -- )
FUNCTION {say.thesis}
{ say.authors
  swap$ "title" required say.block
  type sentence.case swap$ otherwise say
  school "school" expected say
  address say
  say.date
  say.note
}

FUNCTION {mastersthesis} { plain.title <masters.thesis> say.thesis }
FUNCTION {phdthesis}     { italic.title <phd.thesis> say.thesis }

FUNCTION {techreport}
{ say.heading
  report.number say
  institution "institution" expected say
  address say
  say.date
  say.note
}

% Works without a publisher.

FUNCTION {manual}
{ author given?
    { authors say }
    { organization given? { organization say address say } 'skip$ if$ }
  if$
  block break
  italic.title "title" required say
  author given? organization empty$ either
    { organization address otherwise given? block break.if organization say address say }
    'skip$
  if$
  which.edition say
%if web
  which.version say
%end
  date say
  say.note
}

FUNCTION {booklet}
{ authors say.block
  plain.title "title" required say
  howpublished address otherwise given? block break.if
  say.howpublished
  address say
  date say
  say.note
}

FUNCTION {unpublished}
{ say.heading
  note "note" customary say
  date say
}

%if web
FUNCTION {say.creators}
{ authors editors otherwise organization otherwise
  duplicate$ title otherwise howpublished otherwise "title" expected pop$
  say
}
%else
FUNCTION {say.creators}
{ author title otherwise howpublished otherwise month otherwise year otherwise note otherwise
  empty$
%if not sort=cited
  key given? both   % without a key, sorting has already warned
%end
  "all relevant fields are empty in " warn.if
  authors say
}
%end

FUNCTION {misc}
{ say.creators
  title given? block break.if
  plain.title say
  howpublished given? block break.if
  say.howpublished
%if web
  which.version say
%end
  date say
  say.note
}

FUNCTION {default.type} { misc }
%if web

% Web pages, programs and data. Their titles are names, so they keep their capitals.

% ( kind title -- )
FUNCTION {say.resource}
{ say.creators
  say.block
  type swap$ otherwise say
  which.version say
  say.howpublished
  lead.names given? { organization say } 'skip$ if$
  publisher say
  date say
  say.note
}

FUNCTION {online}     { "" title say.resource }
FUNCTION {electronic} { online }
FUNCTION {www}        { online }
FUNCTION {software}   { "" italic.title say.resource }
FUNCTION {dataset}    { <data.set> title say.resource }
%end
%end
