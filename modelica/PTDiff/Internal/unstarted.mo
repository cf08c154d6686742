within PTDiff.Internal;
function unstarted "The state before the first sample"
  input Real least = 1 "The least noise, in units";
  output State s "State";
algorithm
  s := State(
    phase=Phase.Waiting,
    clock=Groups.Timing(reset=false, t=0, u=0, longest=0, latest=0),
    startUp=Groups.Deadline(origin=0, limitLeft=0, releaseTime=0, fitCount=0, fitOrigin=0,
      fitLevel=0, fitScale=1, trusting=false),
    screen=Groups.Screen(misses=0, miss=0, noisyUntil=-never, leap=0, slope=0),
    calm=Groups.Calm(samples=0, duration=0, settled=false, wait=0, slip=0, smoothness=0, behind=0),
    gain=Groups.Gain(kappa=1, pending=0, lowAt=0, residual=0, change=0, changes=0, lag=0, weights=0,
      least=least),
    counts=Groups.Counts(smallest=never, repeated=false, speed=0, steady=0),
    stairs=Groups.Stairs(given=0, repeated=false, count=0, first=0, period=0),
    notes=Groups.Notes(lostAt=never, farUpAt=never, jumpedAt=never, jump=0, fitStep=0, gap=0,
      behindAt=never, behindBy=0),
    outliers=0, restarts=0, lastRestart=0);
end unstarted;
