FROM python:3.13-slim
COPY . /source
RUN pip install --no-cache-dir /source && rm -r /source && useradd --create-home gerry
USER gerry
ENV GERRY_DATA=/home/gerry/data
RUN mkdir $GERRY_DATA && gerry compile
EXPOSE 8501
CMD ["gerry", "app", "--host", "0.0.0.0", "--port", "8501", "--server.headless=true"]
