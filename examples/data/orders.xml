<?xml version="1.0" encoding="UTF-8"?>
<orders shop="Harbour Street">
  <order id="1001" status="shipped">
    <placed>2024-03-04</placed>
    <customer><name>Café Olé</name><zip>01067</zip></customer>
    <total currency="EUR">1250.50</total>
    <tag>wholesale</tag>
    <tag>express</tag>
  </order>
  <order id="1002" status="open">
    <placed>2024-03-18</placed>
    <customer><name>Ash &amp; Elm</name><zip>20095</zip></customer>
    <total currency="EUR">89.90</total>
  </order>
  <order id="1003" status="shipped">
    <placed>2024-03-25</placed>
    <customer><name>Mühle Nord</name><zip>24103</zip></customer>
    <total currency="CHF">410.00</total>
    <tag>wholesale</tag>
  </order>
  <exported>2024-04-01T06:00:00Z</exported>
</orders>
