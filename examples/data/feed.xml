<?xml version="1.0" encoding="UTF-8"?>
<feed xmlns="http://www.w3.org/2005/Atom" xmlns:stock="urn:example:stock">
  <entry><title>Bolts restocked</title><updated>2024-03-04T09:30:00+01:00</updated><stock:count>1200</stock:count></entry>
  <entry><title>Gaskets low</title><updated>2024-03-19T16:05:00Z</updated><stock:count>14</stock:count></entry>
</feed>
