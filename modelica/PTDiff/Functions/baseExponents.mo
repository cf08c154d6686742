within PTDiff.Functions;
function baseExponents "Exponents of a base"
  input Integer n "Number of states, less one";
  input Types.Base kind "Base corrector";
  input Real c "Low exponent of the Menard base";
  input Real b "High exponent of the Menard base";
  output Real P[n + 1, 3] "One row for each state";
algorithm
  P := ones(n + 1, 3);
  for i in 1:n + 1 loop
    if kind == Types.Base.Menard then
      P[i, 1] := i*c - (i - 1);
      P[i, 2] := i*b - (i - 1);
    elseif kind == Types.Base.Bounded then
      P[i, 1] := (n + 1 - i)/(n + 1);
      P[i, 3] := 1 + i/(2*max(n, 1));
    elseif kind <> Types.Base.Linear then
      P[i, 1] := (n + 1 - i)/(n + 1);
      P[i, 2] := P[i, 1] + 1;
      P[i, 3] := 2;
    end if;
  end for;
end baseExponents;
