within PTDiff.Functions;
function baseCoefficients "Coefficients of a base"
  input Integer n "Number of states, less one";
  input Types.Base kind "Base corrector";
  input Real L "Bound on the next derivative";
  input Real k[n + 1] "Gains, or zeros";
  input Real Tf "Settling-time bound of the Seeber and bounded bases";
  input Real r "Rate of the linear base";
  input Real theta "Rate of the Menard base";
  input Real rate "Result of checkedRate, so that a refusal there comes first";
  output Real A[n + 1, 3] "One row for each state";
protected
  constant Real times[3] = {16, 30, 38} "Measured Tf of the bounded base at a rate of 1, from n = 2";
  Real omega "Rate of the bounded base";
  Real g[n + 1] "Gains";
  Real k2 "Square of Seeber's k";
algorithm
  A := zeros(n + 1, 3);
  g := zeros(n + 1);
  k2 := 0;
  omega := 0;
  if kind == Types.Base.Linear then
    g := binomialGains(n, k, n + 1);
    for i in 1:n + 1 loop
      A[i, 1] := r^i*g[i];
    end for;
  elseif kind == Types.Base.Menard then
    g := binomialGains(n, k, 1);
    for i in 1:n + 1 loop
      A[i, 1] := theta^i*g[i];
      A[i, 2] := theta^i*g[i];
    end for;
  elseif kind == Types.Base.Levant then
    g := levantCoefficients(n, k, L);
    for i in 1:n + 1 loop
      A[i, 1] := g[i];
    end for;
  elseif kind == Types.Base.Bounded and rate > 0 then
    omega := times[min(max(n - 1, 1), 3)]/Tf;
    g := levantCoefficients(n, k, 2*L);
    for i in 1:n + 1 loop
      A[i, 1] := g[i];
    end for;
    g := binomialGains(n, zeros(n + 1), omega);
    for i in 1:n + 1 loop
      A[i, 2] := g[i];
      A[i, 3] := g[i]*(omega^(n + 1)/L)^(i/(2*n));
    end for;
  elseif rate > 0 then
    k2 := (9.8/Tf)^2/L;
    A[1, 1] := (if k[1] > 0 then k[1] else 4)*sqrt(L);
    A[1, 2] := A[1, 1]*k2;
    A[2, 1] := (if k[2] > 0 then k[2] else 2)*L;
    A[2, 2] := A[2, 1]*4*k2;
    A[2, 3] := A[2, 1]*3*k2^2;
  end if;
end baseCoefficients;
