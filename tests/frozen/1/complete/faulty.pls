program faulty;
var a: integer; b c: ;
begin a := 1 + ; a := nowhere; ) end.
