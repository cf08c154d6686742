within PTDiff.Internal;
package Memory "The state as numbers, since OpenModelica cannot keep nested records between samples"
  extends PTDiff.Icons.Package;
  constant Integer slots = 38 "How many";

  function packed "The numbers of a state"
    input State s "State";
    output Real m[slots] "Numbers";
  algorithm
    m := {
      Integer(s.phase),
      if s.clock.reset then 1 else 0, s.clock.t, s.clock.u, s.clock.longest, s.clock.latest,
      s.startUp.origin, s.startUp.limitLeft, s.startUp.releaseTime, s.startUp.fitCount,
        s.startUp.fitOrigin, s.startUp.fitLevel, s.startUp.fitScale,
        if s.startUp.trusting then 1 else 0,
      s.screen.misses, s.screen.miss, s.screen.noisyUntil,
      s.calm.samples, s.calm.duration,
      s.gain.kappa, s.gain.pending, s.gain.lowAt, s.gain.residual, s.gain.change, s.gain.changes,
        s.gain.lag, s.gain.weights,
      s.stairs.given, if s.stairs.repeated then 1 else 0, s.stairs.count, s.stairs.first,
        s.stairs.period,
      if s.converged then 1 else 0, s.outliers, s.restarts, s.lastRestart, s.lostAt, s.farUpAt};
  end packed;

  function unpacked "The state that these numbers hold; numbers that were never set start anew"
    input Real m[slots] "Numbers";
    output State s "State";
  algorithm
    if m[1] < 1 then
      s := unstarted();
      return;
    end if;
    s := State(
      phase=Phase(integer(m[1])),
      clock=Groups.Timing(reset=m[2] > 0, t=m[3], u=m[4], longest=m[5], latest=m[6]),
      startUp=Groups.Deadline(origin=m[7], limitLeft=integer(m[8]), releaseTime=m[9],
        fitCount=integer(m[10]), fitOrigin=m[11], fitLevel=m[12], fitScale=m[13],
        trusting=m[14] > 0),
      screen=Groups.Screen(misses=integer(m[15]), miss=m[16], noisyUntil=m[17]),
      calm=Groups.Calm(samples=integer(m[18]), duration=m[19]),
      gain=Groups.Gain(kappa=m[20], pending=m[21], lowAt=m[22], residual=m[23], change=m[24],
        changes=integer(m[25]), lag=m[26], weights=m[27]),
      stairs=Groups.Stairs(given=m[28], repeated=m[29] > 0, count=integer(m[30]), first=m[31],
        period=m[32]),
      converged=m[33] > 0, outliers=integer(m[34]), restarts=integer(m[35]), lastRestart=m[36],
        lostAt=m[37], farUpAt=m[38]);
  end unpacked;
end Memory;
