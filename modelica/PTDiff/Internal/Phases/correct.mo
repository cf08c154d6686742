within PTDiff.Internal.Phases;
function correct "Step under Levant's corrector and its layer, or under the linear one"
  input Design d "The design";
  input Real x0[:] "Filter states and differences before the sample";
  input Real u "The sample";
  input Real rows[:] "The step of each state";
  input Real kappa "The adaptive gain";
  output Real x[size(x0, 1)] "Filter states and differences after it";
protected
  Real b = 0 "The first state's error after a step without corrections";
  Real pull = 0 "How far the linear corrector moves that state, over its error";
  Real signTerm = d.levant[size(x0, 1)] "The most of b that Levant's sign term takes up";
  Real e "That error after the step";
  Real above = 0 "The new value of the next state";
algorithm
  for i in size(x0, 1):-1:1 loop
    b := (if i == d.nf + 1 then x0[i] - u else x0[i]) + rows[i]*b;
    pull := rows[i]*(d.layer[i]*kappa^i + pull);
    signTerm := signTerm*rows[i];
  end for;
  e := b/(1 + pull);
  if d.linear or d.layerEdge > 0 and abs(e) <= d.layerEdge then
    for i in size(x0, 1):-1:2 loop
      above := x0[i] + rows[i]*(above - (if i == d.nf then u else 0) - d.layer[i]*kappa^i*e);
      x[i] := above;
    end for;
    x[1] := e + (if d.nf > 0 then 0 else u);
  elseif abs(b) <= signTerm then
    x := BackwardEuler.deadbeat(d.nf, x0, u, rows);
  else
    x := BackwardEuler.levantStep(d.nf, x0, u, rows, d.levant);
  end if;
end correct;
