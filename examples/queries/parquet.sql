SELECT station, rides FROM 'stations.parquet' ORDER BY rides DESC LIMIT 2
