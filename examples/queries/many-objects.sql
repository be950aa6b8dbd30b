SELECT _key, SUM(parcels) AS parcels FROM 'deliveries/*.csv' GROUP BY _key
