within PTDiff.Internal.BackwardEuler;
partial function partialStep "From the states at the last sample to those at a new one"
  input Integer nf "Number of filter states";
  input Real x0[:] "States at the last sample";
  input Real u "New sample";
  input Real rows[:] "The step of each state";
  output Real x[size(x0, 1)] "States at the new sample";
end partialStep;
