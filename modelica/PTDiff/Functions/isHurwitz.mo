within PTDiff.Functions;
function isHurwitz "Routh's test for the roots of s^(n+1) + k[1]*s^n + ... + k[n+1]"
  input Integer n "Number of states, less one";
  input Real k[n + 1] "Coefficients";
  input Real margin "The roots must lie left of -margin";
  output Boolean stable "= true, if they do";
protected
  Real a[n + 3] "The shifted polynomial, then the rows of the Routh table";
  Real ratio "Of the leading entries of two rows";
algorithm
  a := zeros(n + 3);
  a[1] := 1;
  for i in 1:n + 1 loop
    a[i + 1] := k[i];
  end for;
  for pass in 1:n + 1 loop
    for i in 2:n + 2 loop
      a[i] := a[i] - (if i <= n + 3 - pass then margin*a[i - 1] else 0);
    end for;
  end for;
  stable := true;
  ratio := 0;
  for i in 1:n + 1 loop
    stable := stable and a[i + 1] > 0;
    ratio := if stable then a[i]/a[i + 1] else 0;
    for j in 1:n + 2 loop
      a[j] := a[j] - (if j > i and mod(j - i, 2) == 0 then ratio*a[j + 1] else 0);
    end for;
  end for;
end isHurwitz;
