within PTDiff.Internal;
package Memory "The state as numbers, since OpenModelica cannot keep nested records between samples"
  extends PTDiff.Icons.Package;
  constant Integer slots = 49 "How many";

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
      s.screen.misses, s.screen.miss, s.screen.noisyUntil, s.screen.leap, s.screen.slope,
      s.calm.samples, s.calm.duration,
      s.gain.kappa, s.gain.pending, s.gain.lowAt, s.gain.residual, s.gain.change, s.gain.changes,
        s.gain.lag, s.gain.weights, s.gain.least,
      s.counts.smallest, if s.counts.repeated then 1 else 0, s.counts.speed, s.counts.steady,
      s.stairs.given, if s.stairs.repeated then 1 else 0, s.stairs.count, s.stairs.first,
        s.stairs.period,
      s.notes.lostAt, s.notes.farUpAt, s.notes.jumpedAt, s.notes.jump, s.notes.fitStep, s.notes.gap,
      if s.converged then 1 else 0, s.outliers, s.restarts, s.lastRestart};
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
      screen=Groups.Screen(misses=integer(m[15]), miss=m[16], noisyUntil=m[17], leap=m[18],
        slope=m[19]),
      calm=Groups.Calm(samples=integer(m[20]), duration=m[21]),
      gain=Groups.Gain(kappa=m[22], pending=m[23], lowAt=m[24], residual=m[25], change=m[26],
        changes=integer(m[27]), lag=m[28], weights=m[29], least=m[30]),
      counts=Groups.Counts(smallest=m[31], repeated=m[32] > 0, speed=m[33], steady=integer(m[34])),
      stairs=Groups.Stairs(given=m[35], repeated=m[36] > 0, count=integer(m[37]), first=m[38],
        period=m[39]),
      notes=Groups.Notes(lostAt=m[40], farUpAt=m[41], jumpedAt=m[42], jump=m[43], fitStep=m[44],
        gap=m[45]),
      converged=m[46] > 0, outliers=integer(m[47]), restarts=integer(m[48]), lastRestart=m[49]);
  end unpacked;
end Memory;
