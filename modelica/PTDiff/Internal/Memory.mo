within PTDiff.Internal;
package Memory "The state as numbers, since OpenModelica cannot keep nested records between samples"
  extends PTDiff.Icons.Package;
  constant Integer slots = 55 "How many";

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
      s.calm.samples, s.calm.duration, if s.calm.settled then 1 else 0, s.calm.wait, s.calm.slip,
        s.calm.smoothness, s.calm.behind,
      s.gain.kappa, s.gain.pending, s.gain.lowAt, s.gain.residual, s.gain.change, s.gain.changes,
        s.gain.lag, s.gain.weights, s.gain.least,
      s.counts.smallest, if s.counts.repeated then 1 else 0, s.counts.speed, s.counts.steady,
      s.stairs.given, if s.stairs.repeated then 1 else 0, s.stairs.count, s.stairs.first,
        s.stairs.period,
      s.notes.lostAt, s.notes.farUpAt, s.notes.jumpedAt, s.notes.jump, s.notes.fitStep, s.notes.gap,
        s.notes.behindAt, s.notes.behindBy,
      s.outliers, s.restarts, s.lastRestart};
  end packed;

  function unpacked "The state that these numbers hold; numbers that were never set start anew"
    input Real m[:] "Numbers";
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
      calm=Groups.Calm(samples=integer(m[20]), duration=m[21], settled=m[22] > 0,
        wait=integer(m[23]), slip=m[24], smoothness=m[25], behind=integer(m[26])),
      gain=Groups.Gain(kappa=m[27], pending=m[28], lowAt=m[29], residual=m[30], change=m[31],
        changes=integer(m[32]), lag=m[33], weights=m[34], least=m[35]),
      counts=Groups.Counts(smallest=m[36], repeated=m[37] > 0, speed=m[38], steady=integer(m[39])),
      stairs=Groups.Stairs(given=m[40], repeated=m[41] > 0, count=integer(m[42]), first=m[43],
        period=m[44]),
      notes=Groups.Notes(lostAt=m[45], farUpAt=m[46], jumpedAt=m[47], jump=m[48], fitStep=m[49],
        gap=m[50], behindAt=m[51], behindBy=integer(m[52])),
      outliers=integer(m[53]), restarts=integer(m[54]), lastRestart=m[55]);
  end unpacked;
end Memory;
