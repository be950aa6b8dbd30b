SELECT depot, SUM(parcels) AS parcels FROM 'events.jsonl' GROUP BY depot
