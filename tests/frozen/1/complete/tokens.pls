program p; 1 2.5 'c' @ + - * / = <> < <= > >= := ( ) [ ] , ; : . .. and array begin char do else end eof eoln if integer not of or procedure read readln real then var while write writeln
