package midi

// The master channels of MPE's two zones.
const (
	LowerMaster = 0
	UpperMaster = Channels - 1
)

// MemberBendRange is the semitones of a member channel's wheel, until MIDI sets another range.
const MemberBendRange = 48

// Zones counts the member channels of each zone of MIDI Polyphonic Expression.
// A member plays one note with a bend of its own, and the zone's master channel
// bends and sustains them all. The members lie next to their master.
type Zones struct{ Lower, Upper uint8 }

// With gives a master channel so many members. The other zone gives up the channels that this takes.
func (z Zones) With(master, members uint8) Zones {
	own, other := &z.Lower, &z.Upper
	if master == UpperMaster {
		own, other = other, own
	}
	const shared = Channels - 2 // those that are not masters
	if *own = min(members, Channels-1); members > 0 {
		*other = min(*other, shared-min(members, shared))
	}
	return z
}

// IsValid reports whether the zones fit in the channels.
func (z Zones) IsValid() bool { return z == z.With(LowerMaster, z.Lower).With(UpperMaster, z.Upper) }

// Members returns the member channels of a master, and none for any other channel.
func (z Zones) Members(master uint8) ChannelSet {
	switch master {
	case LowerMaster:
		return (1<<z.Lower - 1) << 1
	case UpperMaster:
		return (1<<z.Upper - 1) << (UpperMaster - z.Upper)
	}
	return 0
}

// Master returns the master of a member channel, and any other channel itself.
func (z Zones) Master(channel uint8) uint8 {
	switch {
	case z.Members(LowerMaster).Has(channel):
		return LowerMaster
	case z.Members(UpperMaster).Has(channel):
		return UpperMaster
	}
	return channel
}

// Reach returns the channels on which a channel's pedals and modes act: itself and its members.
func (z Zones) Reach(channel uint8) ChannelSet { return 1<<channel | z.Members(channel) }

// Changed returns the channels that have joined or left a zone since old.
func (z Zones) Changed(old Zones) ChannelSet {
	return (z.Members(LowerMaster) ^ old.Members(LowerMaster)) | (z.Members(UpperMaster) ^ old.Members(UpperMaster))
}
