%if hide
% The hidden fields. The code above still sorts and labels by them, but the code below reads these
% functions instead. To show a field again, replace the "" with the name of the field.
<hidden.fields>
%end
