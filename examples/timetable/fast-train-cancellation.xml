<?xml version="1.0"?>
<CZCanceledPTTMessage xmlns:xsd="http://www.w3.org/2001/XMLSchema" xmlns:xsi="http://www.w3.org/2001/XMLSchema-instance">
  <PlannedTransportIdentifiers>
    <ObjectType>PA</ObjectType>
    <Company>0054</Company>
    <Core>EXAMPLE00801</Core>
    <Variant>00</Variant>
    <TimetableYear>2027</TimetableYear>
  </PlannedTransportIdentifiers>
  <PlannedTransportIdentifiers>
    <ObjectType>TR</ObjectType>
    <Company>1154</Company>
    <Core>EXAMPLE00801</Core>
    <Variant>00</Variant>
    <TimetableYear>2027</TimetableYear>
  </PlannedTransportIdentifiers>
  <CZPTTCancelation>2026-12-01T11:15:00</CZPTTCancelation>
  <PlannedCalendar>
    <BitmapDays>111</BitmapDays>
    <ValidityPeriod>
      <StartDateTime>2026-12-24T00:00:00</StartDateTime>
      <EndDateTime>2026-12-26T00:00:00</EndDateTime>
    </ValidityPeriod>
  </PlannedCalendar>
</CZCanceledPTTMessage>
