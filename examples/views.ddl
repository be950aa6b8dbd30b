CREATE VIEW takings_by_day (day date, region string, takings decimal(12, 2)) AS
  SELECT day, region, SUM(qty * price) FROM 'sales/' GROUP BY day, region;
